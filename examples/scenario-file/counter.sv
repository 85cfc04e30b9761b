// Counts in hexadecimal on two TIL311s, which share their four data lines.

module counter #(
  parameter int StrobeCycles = 1  // how long an enable is low: 1 to 3
) (
  input  logic       clk,
  input  logic       rst,
  input  logic       step,     // counts in each cycle that it is high
  output logic [7:0] count,
  output logic [3:0] data,
  output logic [1:0] enable_n  // bit 0 is the right-hand digit
);
  logic       digit;
  logic [1:0] phase;

  always_ff @(posedge clk) begin
    if (rst) begin
      {count, digit, phase, data} <= '0;
      enable_n <= '1;
    end else begin
      count <= count + 8'(step);
      {digit, phase} <= {digit, phase} + 3'd1;
      if (phase == 0) begin
        data <= count[4*digit+:4];
        enable_n[digit] <= 1'b0;
      end
      if (phase == 2'(StrobeCycles)) enable_n <= '1;
    end
  end
endmodule
