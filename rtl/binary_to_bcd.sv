// Turns a signed word into a sign and decimal digits by shift-and-add-three, a bit a cycle.

`include "display_macros.svh"

module binary_to_bcd #(
  parameter int Digits = 4
) (
  input  logic                clk_i,       // clock
  input  logic                rst_i,       // synchronous reset
  input  logic                start_i,     // takes value_i and hex_i
  input  logic [31:0]         value_i,     // two's complement, or unsigned with hex_i
  input  logic                hex_i,       // base 16 instead of 10
  output logic                busy_o,      // high for 32 cycles; the results hold from its fall
  output logic                negative_o,  // the sign
  output logic [4*Digits-1:0] digits_o,    // the magnitude's lowest digits, units in bits 3:0
  output logic                overflow_o   // the magnitude has more digits
);

  `DISPLAY_REQUIRE(Digits > 0, Digits_must_be_positive)

  logic [31:0]         magnitude_q;
  logic [4:0]          bits_done_q;
  logic [4*Digits-1:0] adjusted;
  logic                hex_q, negative_d;

  assign negative_d = value_i[31] && !hex_i;

  // Three more makes a digit of five or above carry when it is doubled.
  for (genvar i = 0; i < Digits; i++) begin : gen_adjust
    logic [3:0] digit;
    assign digit            = digits_o[4*i+:4];
    assign adjusted[4*i+:4] = !hex_q && digit >= 4'd5 ? digit + 4'd3 : digit;
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      busy_o <= 1'b0;
    end else if (start_i) begin
      magnitude_q <= negative_d ? -value_i : value_i;
      bits_done_q <= '0;
      hex_q       <= hex_i;
      busy_o      <= 1'b1;
      negative_o  <= negative_d;
      digits_o    <= '0;
      overflow_o  <= 1'b0;
    end else if (busy_o) begin
      magnitude_q <= magnitude_q << 1;
      bits_done_q <= bits_done_q + 1'b1;
      busy_o      <= bits_done_q != 5'd31;
      digits_o    <= {adjusted[4*Digits-2:0], magnitude_q[31]};
      overflow_o  <= overflow_o || adjusted[4*Digits-1];
    end
  end

  `DISPLAY_ASSERT(units_are_decimal, !busy_o || hex_q || digits_o[3:0] <= 4'd9)

endmodule
