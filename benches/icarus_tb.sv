// The controller in Icarus, for `CYCLES cycles, checking nothing.
`timescale 1ps / 1ps

module tb;
  localparam logic [127:0] Text = "Hello, dotbench!";
  logic        clk_i = 0, rst_i = 1, writing = 0;
  logic [7:0]  wb_adr_i;
  logic [31:0] wb_dat_i;
  wire         wb_ack_o;

  display_controller i_controller (
    .clk_i, .rst_i, .wb_cyc_i(writing), .wb_stb_i(writing), .wb_we_i(writing), .wb_adr_i, .wb_dat_i, .wb_ack_o
  );

  always #41667 clk_i = !clk_i;

  initial begin
    repeat (4) @(negedge clk_i);
    {rst_i, writing} = 2'b01;
    for (int i = 0; i <= 16; i++) begin
      {wb_adr_i, wb_dat_i} = i < 16 ? {8'(8'h80 + i), 32'(Text[8*(15-i)+:8])} : {8'd1, 32'd1};
      @(negedge wb_ack_o) #1;
    end
    writing = 0;
    repeat (`CYCLES) @(negedge clk_i);
    $finish;
  end
endmodule
