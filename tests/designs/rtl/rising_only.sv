// A clock whose fall does nothing, beside all that must still be seen: logic behind the inputs, an asynchronous
// reset, and both edges of a divided clock.

module rising_only (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic [7:0]  step_i,
  output logic [15:0] next_o,
  output logic [15:0] divided_o
);
  logic [15:0] sum_q;
  logic        half_q;

  assign next_o = (sum_q ^ {step_i, ~step_i}) + 16'(step_i);

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) sum_q <= '0;
    else sum_q <= next_o;
  end
  always_ff @(posedge clk_i) half_q <= !half_q;
  always_ff @(negedge half_q) divided_o <= divided_o + next_o;
endmodule
