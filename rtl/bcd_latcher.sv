// Keeps latched digits on a shared bus equal to its inputs. When an input changes it takes a copy
// of them all and strobes every digit, right to left. The default limits suit Texas Instruments'
// TIL311, Hewlett-Packard's 5082-7300 series and Agilent's HDSP-076x to -096x alike.

`include "display_macros.svh"

module bcd_latcher #(
  parameter int ClkHz    = 12_000_000,
  parameter int Digits   = 4,
  parameter int WidthNs  = 120,  // enable low
  parameter int SetupNs  = 50,   // data to rising enable
  parameter int HoldNs   = 50,   // rising enable to data
  parameter int MarginNs = 0     // added to width, setup and hold
) (
  input  logic                clk_i,     // clock
  input  logic                rst_i,     // synchronous reset: ends this digit, then starts over
  input  logic [4*Digits-1:0] codes_i,   // a code a digit, the rightmost in bits 3:0
  input  logic [Digits-1:0]   points_i,  // a point a digit, 1 is lit
  output logic                busy_o,    // the digits do not hold the inputs yet
  output logic [3:0]          data_o,    // pins: the shared data bus
  output logic                dp_no,     // pin: the shared latched point, low is lit
  output logic [Digits-1:0]   enable_no  // pins: an enable a digit, which captures as it rises
);

  localparam logic [63:0] Width = `DISPLAY_CYCLES(ClkHz, WidthNs, MarginNs);
  localparam logic [63:0] Setup = `DISPLAY_CYCLES(ClkHz, SetupNs, MarginNs);
  localparam logic [63:0] Hold  = `DISPLAY_CYCLES(ClkHz, HoldNs, MarginNs);
  // Data never follows the falling enable: the open latch would flash its neighbour's code.
  localparam logic [63:0] Period    = `DISPLAY_MAX(Width, Setup) + Hold;
  localparam int          PhaseBits = `DISPLAY_BITS(Period);
  localparam int          DigitBits = Digits > 1 ? $clog2(Digits) : 1;

  `DISPLAY_REQUIRE(ClkHz > 0, ClkHz_must_be_positive)
  `DISPLAY_REQUIRE((WidthNs | SetupNs | HoldNs | MarginNs) >= 0, times_must_not_be_negative)
  `DISPLAY_REQUIRE(Digits > 0, Digits_must_be_positive)

  logic [4*Digits-1:0]  codes_q;
  logic [Digits-1:0]    points_q;
  logic [DigitBits-1:0] next_digit_q, digit_d, digit_q;
  logic [PhaseBits-1:0] phase_d, phase_q;  // cycles until the bus may change
  logic                 copied_q, writing_q, outdated, send_digit, strobe_d;

  assign outdated   = !copied_q || codes_q != codes_i || points_q != points_i;
  assign busy_o     = outdated || writing_q || phase_q != '0;
  assign send_digit = !rst_i && writing_q && phase_q == '0;
  assign digit_d    = send_digit ? next_digit_q : digit_q;
  assign phase_d    = send_digit ? PhaseBits'(Period - 1) : phase_q - PhaseBits'(phase_q != '0);
  assign strobe_d   = phase_d >= PhaseBits'(Hold) && phase_d < PhaseBits'(Hold + Width);

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      copied_q  <= 1'b0;
      writing_q <= 1'b0;
    end else if (send_digit) begin
      next_digit_q <= next_digit_q + 1'b1;
      writing_q    <= next_digit_q != DigitBits'(Digits - 1);
    end else if (outdated && !writing_q) begin
      codes_q      <= codes_i;
      points_q     <= points_i;
      next_digit_q <= '0;
      copied_q     <= 1'b1;
      writing_q    <= 1'b1;
    end
  end

  // Cutting a strobe short would be a capturing edge, so these have power-up values and no reset.
  // The enables follow phase_q at the first edge: a power-up 1 costs an inverter on some FPGAs.
  initial begin
    phase_q = '0;
    data_o  = '0;
    dp_no   = 1'b0;
  end

  always @(posedge clk_i) begin
    phase_q   <= phase_d;
    digit_q   <= digit_d;
    enable_no <= strobe_d ? ~(1 << digit_d) : '1;
    if (send_digit) begin
      data_o <= codes_q[4*next_digit_q+:4];
      dp_no  <= !points_q[next_digit_q];
    end
  end

  `DISPLAY_ASSERT(one_enable_at_most, $onehot0(~enable_no))
  `DISPLAY_ASSERT(enables_idle_high, busy_o || &enable_no)

endmodule
