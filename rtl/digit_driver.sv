// Puts number_formatter's results on the pins of any kind of digit: the latched ones through
// bcd_latcher, then the unlatched ones all at once. It also blanks and dims.

`include "display_macros.svh"

module digit_driver #(
  parameter int ClkHz    = 12_000_000,
  parameter int Digits   = 4,
  parameter int WidthNs  = 120,  // enable low
  parameter int SetupNs  = 50,   // data to rising enable
  parameter int HoldNs   = 50,   // rising enable to data
  parameter int MarginNs = 0     // added to width, setup and hold
) (
  input  logic                clk_i,        // clock
  input  logic                rst_i,        // synchronous reset: unlatched pins go dark
  input  logic [4*Digits-1:0] codes_i,      // a code a digit, the rightmost in bits 3:0
  input  logic [Digits-1:0]   blank_i,      // digits to blank
  input  logic [Digits-1:0]   left_i,       // lit left-hand points
  input  logic [Digits-1:0]   right_i,      // lit right-hand points
  input  logic [3:0]          symbols_i,    // the over-range part's {dp, one, minus, plus}
  input  logic                hex_parts_i,  // the digits have a blanking pin
  input  logic                blank_all_i,  // everything dark
  input  logic                pwm_i,        // low dims whatever has an unlatched pin
  output logic                busy_o,       // digits are being latched
  output logic [3:0]          data_o,       // pins: the shared data bus
  output logic                dp_no,        // pin: the shared latched point, low is lit
  output logic [Digits-1:0]   enable_no,    // pins: latch enables
  output logic [Digits-1:0]   blank_o,      // pins: blanking inputs, high is dark
  output logic [Digits-1:0]   dp_left_no,   // pins: unlatched left-hand points, low is lit
  output logic [Digits-1:0]   dp_right_no,  // pins: unlatched right-hand points, low is lit
  output logic [3:0]          symbols_o     // pins: the over-range part, high is lit
);

  logic                blank_by_code, glow, symbols_glow;
  logic [4*Digits-1:0] codes;
  logic [Digits-1:0]   points;

  // Numeric parts have no blanking pin, so they take code 15 instead. Nor can they dim, so neither
  // does an over-range part beside them.
  assign blank_by_code = blank_all_i && !hex_parts_i;
  assign codes         = blank_by_code ? '1 : codes_i;
  assign points        = blank_by_code ? '0 : left_i | right_i;
  assign glow          = !blank_all_i && pwm_i;
  assign symbols_glow  = hex_parts_i ? glow : !blank_all_i;

  bcd_latcher #(
    .ClkHz(ClkHz), .Digits(Digits),
    .WidthNs(WidthNs), .SetupNs(SetupNs), .HoldNs(HoldNs), .MarginNs(MarginNs)
  ) i_latcher (
    .clk_i(clk_i), .rst_i(rst_i), .codes_i(codes), .points_i(points), .busy_o(busy_o),
    .data_o(data_o), .dp_no(dp_no), .enable_no(enable_no)
  );

  // Waiting for the latcher keeps a digit blanked until it holds its new code.
  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      blank_o     <= '1;
      dp_left_no  <= '1;
      dp_right_no <= '1;
      symbols_o   <= '0;
    end else if (!busy_o) begin
      blank_o     <= glow ? blank_i : '1;
      dp_left_no  <= glow ? ~left_i : '1;
      dp_right_no <= glow ? ~right_i : '1;
      symbols_o   <= symbols_glow ? symbols_i : '0;
    end
  end

endmodule
