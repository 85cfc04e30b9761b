// Shows "HELLO HP" on two HDSP-2000s from a 24 MHz clock.

module my_driver #(
  parameter int DataPhase = 0  // of a bit's 8 cycles, the one in which data changes; the clock falls in 4
) (
  input  logic       clk,
  input  logic       rst,
  output logic       sclk,
  output logic       sdata,
  output logic [4:0] col_n  // to PNP transistors: low is on
);
  localparam logic [63:0] Text = "HELLO HP";

  // Row 1 comes first, each from left to right.
  function automatic logic [34:0] glyph(logic [7:0] code);
    case (code)
      "H":     return 35'b10001_10001_10001_11111_10001_10001_10001;
      "E":     return 35'b11111_10000_10000_11110_10000_10000_11111;
      "L":     return 35'b10000_10000_10000_10000_10000_10000_11111;
      "O":     return 35'b01110_10001_10001_10001_10001_10001_01110;
      "P":     return 35'b11110_10001_10001_11110_10000_10000_10000;
      default: return '0;
    endcase
  endfunction

  // Each column has 4096 bit times: 56 to load it, and most of the rest to shine.
  logic [11:0] slot;
  logic [2:0]  phase, column;
  logic [34:0] dots;
  logic        loading;

  // The first bit is row 7 of the rightmost character.
  assign dots    = glyph(Text[8*(slot/7)+:8]);
  assign loading = slot < 56;

  always_ff @(posedge clk) begin
    if (rst) begin
      {slot, phase, column, sclk, sdata} <= '0;
      col_n <= '1;
    end else begin
      {slot, phase} <= {slot, phase} + 1'b1;
      if (&{slot, phase}) column <= column == 4 ? '0 : column + 1'b1;
      if (loading && phase == 3'(DataPhase)) sdata <= dots[5*(32'(slot)%7)+4-32'(column)];
      sclk  <= loading && phase < 4;
      col_n <= slot >= 60 && slot < 4092 ? ~(5'd1 << column) : '1;
    end
  end
endmodule
