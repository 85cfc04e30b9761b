// Takes a number from each place that a build can give one.
`include "base.svh"

module listed #(parameter longint Big = 0) (output logic [63:0] sum_o);
  assign sum_o = Big + `BASE + `OFFSET;
endmodule
