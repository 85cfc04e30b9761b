// Runs the synthesised default controller and dumps its display pins, from time 0, to netlist.vcd.
// Another simulator gives the same pins if it does exactly this:
//
// - The clock starts low. Its edge n = 1, 2, ... is at floor(n * 10^12 / 24e6) ps; odd edges rise.
// - At time 0 rst_i is 1 and every other input is 0. Inputs change just after a rising edge.
// - rst_i falls after rising edge 4, and the first write begins at the same moment.
// - A write sets cyc, stb, we, adr and dat, waits for the rising edge after which ack is high, then
//   waits for one more rising edge. The next write begins at once; after the last, all five are 0.
// - The writes, as word address and data:
//     0x80 to 0x8f  the 16 characters of "Netlist on iCE40", leftmost first
//     0x01  1       COMMIT
//     0x02  160     BRIGHTNESS
//     0x05  0x120   FORMAT: decimal, with a point and two decimals
//     0x06  -1234   VALUE, which shows as -12.34 with the sign on the over-range part
// - The run ends at 12 ms.

`timescale 1ps / 1ps

module tb;
  localparam [8*16-1:0] Text = "Netlist on iCE40";
  localparam [63:0] EndPs = 64'd12_000_000_000;

  reg        clk_i = 0, rst_i = 1, wb_cyc_i = 0, wb_stb_i = 0, wb_we_i = 0;
  reg [7:0]  wb_adr_i = 0;
  reg [31:0] wb_dat_i = 0;
  wire [31:0] wb_dat_o;
  wire        wb_ack_o, shift_clk_o, shift_data_o, vb_o, digit_dp_no;
  wire        over_plus_o, over_minus_o, over_one_o, over_dp_o;
  wire [4:0]  col_o;
  wire [3:0]  digit_data_o, digit_enable_no, digit_blank_o, digit_dp_left_no, digit_dp_right_no;

  display_controller i_controller (.*);

  reg [63:0] edges = 0;
  always begin
    edges = edges + 1;
    #(edges * 64'd1_000_000 / 64'd24 - $time) clk_i = !clk_i;
  end

  task next_cycle;
    @(posedge clk_i) #1;
  endtask

  task write(input [7:0] address, input [31:0] data);
    begin
      {wb_cyc_i, wb_stb_i, wb_we_i, wb_adr_i, wb_dat_i} = {3'b111, address, data};
      next_cycle;
      while (wb_ack_o !== 1'b1) next_cycle;
      next_cycle;
      {wb_cyc_i, wb_stb_i, wb_we_i, wb_adr_i, wb_dat_i} = 0;
    end
  endtask

  integer i;
  reg     written = 0;
  initial begin
    repeat (4) next_cycle;
    rst_i = 0;
    for (i = 0; i < 16; i = i + 1) write(8'h80 + i, Text[8*(15-i)+:8]);
    write(8'h01, 1);
    write(8'h02, 160);
    write(8'h05, 'h120);
    write(8'h06, -1234);
    written = 1;
  end

  initial begin
    $dumpfile("netlist.vcd");
    $dumpvars(0, shift_clk_o, shift_data_o, col_o, vb_o);
    $dumpvars(0, digit_data_o, digit_dp_no, digit_enable_no, digit_blank_o);
    $dumpvars(0, digit_dp_left_no, digit_dp_right_no);
    $dumpvars(0, over_plus_o, over_minus_o, over_one_o, over_dp_o);
    #EndPs;
    if (!written) $fatal(1, "the controller never acknowledged a write");
    $finish;
  end
endmodule
