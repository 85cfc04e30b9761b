// Shifts one column of every character into an HDSP-2000 string (Hewlett-Packard, "Red Four
// Character Solid State Alphanumeric Display"). Nothing latches its shift register, so no column
// may be on while busy_o is high.

`include "display_macros.svh"

module shift_feeder #(
  parameter int ClkHz      = 12_000_000,
  parameter int Chars      = 16,         // 4 to 80, four to a package
  parameter int UpsideDown = 0,          // 1 if pin 1 is at the upper right
  parameter int MaxHz      = 3_000_000,  // shift clock rate
  parameter int WidthNs    = 75,         // shift clock high, and low
  parameter int SetupNs    = 70,         // data to falling clock
  parameter int HoldNs     = 30,         // falling clock to data
  parameter int MarginNs   = 0           // added to width, setup and hold
) (
  input  logic       clk_i,        // clock
  input  logic       rst_i,        // synchronous reset: ends the load after the bit under way
  input  logic       start_i,      // begins a load; ignored until the last one's last bit is out
  input  logic [2:0] column_i,     // 0 to 4 for pins 1 to 5; steady through the load
  output logic       busy_o,       // a load is under way
  output logic [6:0] index_o,      // the character wanted, 0 is leftmost; always below Chars
  input  logic [7:0] code_i,       // its code, one cycle later
  output logic       shift_clk_o,  // pin: CLOCK, idles low, captures as it falls
  output logic       shift_data_o  // pin: DATA IN
);

  localparam logic [63:0] MinHigh = `DISPLAY_SHIFT_PHASE(ClkHz, WidthNs, SetupNs, MarginNs);
  localparam logic [63:0] MinLow  = `DISPLAY_SHIFT_PHASE(ClkHz, WidthNs, HoldNs, MarginNs);
  localparam logic [63:0] Period  =
      `DISPLAY_SHIFT_PERIOD(ClkHz, MaxHz, WidthNs, SetupNs, HoldNs, MarginNs);
  // Cycles that the rate limit adds are free margin, so both phases get a share.
  localparam logic [63:0] Low       = MinLow + (Period - MinHigh - MinLow) / 2;
  localparam int          PhaseBits = `DISPLAY_BITS(Period);

  // The first bit travels furthest: to row 7 of the character at the DATA OUT end.
  localparam logic [6:0] FirstIndex = UpsideDown != 0 ? 7'd0 : 7'(Chars - 1);
  localparam logic [6:0] LastIndex  = UpsideDown != 0 ? 7'(Chars - 1) : 7'd0;
  localparam logic [6:0] IndexStep  = UpsideDown != 0 ? 7'd1 : -7'd1;

  `DISPLAY_REQUIRE(ClkHz > 0, ClkHz_must_be_positive)
  `DISPLAY_REQUIRE(MaxHz > 0, shift_MaxHz_must_be_positive)
  `DISPLAY_REQUIRE((WidthNs | SetupNs | HoldNs | MarginNs) >= 0, times_must_not_be_negative)
  `DISPLAY_REQUIRE(Chars >= 4 && Chars <= 80, Chars_must_be_4_to_80)
  `DISPLAY_REQUIRE(Chars % 4 == 0, Chars_must_be_a_multiple_of_4)

  typedef enum logic [1:0] {Idle, ReadText, ReadFont, Send} state_e;

  state_e               state_q;
  logic [PhaseBits-1:0] phase_q;  // cycles until the next bit may start
  logic [34:0]          glyph, mounted_glyph;
  logic [5:0]           dot_q;
  logic                 last_char_q, send_bit;

  font_5x7 i_font (.clk_i(clk_i), .read_i(state_q == ReadFont), .code_i(code_i), .glyph_o(glyph));

  for (genvar dot = 0; dot < 35; dot++) begin : gen_mounting
    assign mounted_glyph[dot] = glyph[UpsideDown != 0 ? 34 - dot : dot];
  end

  assign send_bit = !rst_i && state_q == Send && phase_q == '0;
  assign busy_o   = state_q != Idle || phase_q != '0;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= Idle;
      index_o <= FirstIndex;
    end else if (state_q == Idle) begin
      if (start_i) state_q <= ReadText;
    end else if (state_q == ReadText) begin
      state_q <= ReadFont;
    end else if (state_q == ReadFont) begin
      // This overlaps the previous character's last bit, so the clock runs without a gap.
      state_q     <= Send;
      dot_q       <= 6'd4 - 6'(column_i);
      last_char_q <= index_o == LastIndex;
      index_o     <= index_o == LastIndex ? FirstIndex : index_o + IndexStep;
    end else if (send_bit) begin
      dot_q <= dot_q + 6'd5;
      if (dot_q >= 6'd30) state_q <= last_char_q ? Idle : ReadFont;
    end
  end

  // Cutting a pulse short would be a capturing edge, so these have power-up values and no reset.
  initial begin
    phase_q      = '0;
    shift_data_o = 1'b0;
  end

  always @(posedge clk_i) begin
    shift_clk_o <= send_bit || phase_q > PhaseBits'(Low);
    if (send_bit) begin
      phase_q      <= PhaseBits'(Period - 1);
      shift_data_o <= mounted_glyph[dot_q];
    end else if (phase_q != '0) begin
      phase_q <= phase_q - 1'b1;
    end
  end

  `DISPLAY_ASSERT(clock_idles_low, busy_o || !shift_clk_o)
  `DISPLAY_ASSERT(column_exists, state_q == Idle || column_i < 3'd5)

endmodule
