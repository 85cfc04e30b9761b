// Goes wrong at its third rising edge, in the way that trouble_i chooses. The tests know its line numbers.
/* verilator lint_off UNOPTFLAT */

module troubled (
  input  logic        clk_i,
  input  logic [3:0]  trouble_i,
  output int          count_o,
  output logic        ring_o,
  output logic [63:0] unreset_o,
  output logic [31:0] dice_o
);
  initial count_o = 0;
  int spins;

  always @(posedge clk_i) begin
    count_o <= count_o + 1;
    dice_o  <= $urandom;
    if (count_o < 0) unreset_o <= '0;
    if (count_o == 2) begin
      if (trouble_i == 1) $display("greetings from edge %0d", count_o + 1);
      if (trouble_i == 2) $error("a mild error");
      if (trouble_i == 3) $fatal(1, "a grave error");
      if (trouble_i == 4) $stop;
      if (trouble_i == 5) $finish;
      if (trouble_i == 6) repeat (2) $finish;
      while (trouble_i == 9) spins++;
    end
  end

  never_two : assert property (@(posedge clk_i) !(trouble_i == 7 && count_o == 2));
  assign ring_o = trouble_i == 8 && count_o == 3 ? !ring_o : 1'b0;
  final if (trouble_i == 10) $error("a late error");
endmodule
