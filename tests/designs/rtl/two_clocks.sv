// Logic on both edges of one clock, on a second clock, on a divided clock, and straight from the inputs.

module two_clocks (
  input  logic        a_i,
  input  logic        b_i,
  input  logic        rst_ni,
  input  logic [7:0]  step_i,
  output logic [15:0] rises_o,
  output logic [15:0] falls_o,
  output logic [15:0] crossed_o,
  output logic [15:0] divided_o,
  output logic        gated_o
);
  logic half_q;

  always_ff @(posedge a_i or negedge rst_ni) begin
    if (!rst_ni) rises_o <= '0;
    else rises_o <= rises_o + 16'(step_i);
  end
  always_ff @(negedge a_i) falls_o <= {falls_o[14:0], falls_o[15]} ^ rises_o;
  always_ff @(posedge b_i) crossed_o <= crossed_o + falls_o + rises_o;
  always_ff @(posedge a_i) half_q <= !half_q;
  always_ff @(posedge half_q) divided_o <= divided_o + 1'b1;
  assign gated_o = a_i && step_i[0];
endmodule
