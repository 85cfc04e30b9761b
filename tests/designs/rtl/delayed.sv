// A design that keeps its own time.
`timescale 1ns / 1ps

module delayed (
  input  logic in_i,
  input  logic fail_i,
  output logic late_o,
  output logic tick_o
);
  initial tick_o = 1'b0;
  always #12.5 tick_o = !tick_o;
  always @(in_i) late_o <= #7 in_i;
  initial #100 if (fail_i) $fatal(1, "after a delay");
endmodule
