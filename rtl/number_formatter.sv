// Lays a number out on a row of latched digits with an optional over-range part to their left.
// All results change at one clock edge and then hold. After reset they are blank.

`include "display_macros.svh"

module number_formatter #(
  parameter int Digits = 4  // 1 to 8
) (
  input  logic                clk_i,         // clock
  input  logic                rst_i,         // synchronous reset
  input  logic                start_i,       // takes every input below
  input  logic [31:0]         value_i,       // signed in decimal, otherwise unsigned
  input  logic                hex_i,         // hexadecimal instead of decimal
  input  logic                raw_i,         // each nibble is a code as it stands; overrides hex_i
  input  logic                zeros_i,       // shows leading zeros
  input  logic                plus_i,        // shows a plus sign on the over-range part
  input  logic                point_i,       // shows a point
  input  logic [3:0]          decimals_i,    // digits to the right of that point
  input  logic [3:0]          symbols_i,     // symbols_o in raw mode
  input  logic                hex_parts_i,   // the digits have A to F but no minus
  input  logic                left_point_i,  // the digits' points are on their left
  input  logic                over_range_i,  // an over-range part is fitted
  output logic                busy_o,        // high for 34 cycles; the results change as it falls
  output logic [4*Digits-1:0] codes_o,       // a code a digit, the rightmost in bits 3:0
  output logic [Digits-1:0]   blank_o,       // digits to blank; their code is 15
  output logic [Digits-1:0]   left_o,        // lit left-hand points
  output logic [Digits-1:0]   right_o,       // lit right-hand points
  output logic [3:0]          symbols_o,     // the over-range part's {dp, one, minus, plus}
  output logic                overflow_o     // the number cannot be shown
);

  // Minus and blank are from Hewlett-Packard's "Hexadecimal and Numeric Displays" (5082-7300).
  localparam logic [3:0] MinusCode = 4'd13, ErrorCode = 4'he, BlankCode = 4'd15;
  localparam logic [Digits-1:0] Leftmost = 1 << (Digits - 1);

  `DISPLAY_REQUIRE(Digits >= 1 && Digits <= 8, Digits_must_be_1_to_8)

  logic                raw_q, zeros_q, plus_q, point_q, hex_parts_q, left_point_q, over_range_q;
  logic [3:0]          decimals_q, symbols_q;
  logic                converting, negative, too_long, measured_q;
  logic [4*Digits+3:0] digits;  // the extra one is for the over-range part
  logic [Digits:0]     point_at;
  logic [Digits-1:0]   letter, shown_d, shown_q, minus_at, blank_d;
  logic [4*Digits-1:0] codes_d;
  logic                one, needs_minus, digits_fit, sign_fits, point_fits, overflow_d, overflow_q;

  binary_to_bcd #(.Digits(Digits + 1)) i_convert (
    .clk_i(clk_i), .rst_i(rst_i), .start_i(start_i), .value_i(value_i), .hex_i(hex_i || raw_i),
    .busy_o(converting), .negative_o(negative), .digits_o(digits), .overflow_o(too_long)
  );

  // First, which digits matter and whether everything has a place. A minus may take the place of
  // a leading zero, even the one before the point.
  assign one         = digits[4*Digits];
  assign point_at    = (Digits + 1)'(point_q) << decimals_q;
  assign needs_minus = negative && !over_range_q;
  assign digits_fit  = !too_long && digits[4*Digits+:4] <= 4'(over_range_q) &&
                       (hex_parts_q || letter == '0);
  assign sign_fits   = !needs_minus ||
                       (!hex_parts_q && digits[4*Digits-1-:4] == '0 && !point_at[Digits]);
  assign point_fits  = !point_q || decimals_q < 4'(Digits) ||
                       (point_at[Digits] && (left_point_q || over_range_q));
  assign overflow_d  = !raw_q && !(digits_fit && sign_fits && point_fits);

  // Then the codes. An overflow is "----", or "E   " on parts with no minus: never a number.
  assign minus_at = !needs_minus ? '0 : shown_q[Digits-1] ? Leftmost : ~shown_q & (shown_q << 1);
  assign blank_d  = !overflow_q ? ~(shown_q | minus_at) : hex_parts_q ? ~Leftmost : '0;

  for (genvar i = 0; i < Digits; i++) begin : gen_digit
    assign letter[i]       = digits[4*i+:4] > 4'd9;
    assign shown_d[i]      = i == 0 || raw_q || zeros_q || |digits[4*Digits:4*i] ||
                             |point_at[Digits:i];
    assign codes_d[4*i+:4] = blank_d[i]                ? BlankCode :
                             overflow_q && hex_parts_q ? ErrorCode :
                             overflow_q || minus_at[i] ? MinusCode : digits[4*i+:4];
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      {busy_o, left_o, right_o, symbols_o, overflow_o} <= '0;
      {codes_o, blank_o}                               <= '1;
    end else if (start_i) begin
      {raw_q, zeros_q, plus_q, point_q}         <= {raw_i, zeros_i, plus_i, point_i};
      {decimals_q, symbols_q}                   <= {decimals_i, symbols_i};
      {hex_parts_q, left_point_q, over_range_q} <= {hex_parts_i, left_point_i, over_range_i};
      busy_o                                    <= 1'b1;
      measured_q                                <= 1'b0;
    end else if (busy_o && !measured_q) begin
      shown_q    <= shown_d;
      overflow_q <= overflow_d;
      measured_q <= !converting;
    end else if (busy_o) begin
      busy_o     <= 1'b0;
      codes_o    <= codes_d;
      blank_o    <= blank_d;
      overflow_o <= overflow_q;
      left_o     <= !overflow_q && left_point_q ? point_at[Digits:1] : '0;
      right_o    <= !overflow_q && !left_point_q ? point_at[Digits-1:0] : '0;
      // A plus sign is the upright and the bar together.
      symbols_o  <= raw_q ? symbols_q : overflow_q || !over_range_q ? '0 :
          {point_at[Digits] && !left_point_q, one, negative || plus_q, !negative && plus_q};
    end
  end

  `DISPLAY_ASSERT(one_point_at_most, $onehot0({left_o, right_o}))

endmodule
