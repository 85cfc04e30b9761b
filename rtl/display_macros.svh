// Cycle arithmetic and checks shared by the display blocks. The arithmetic is 64 bits wide:
// 100 MHz times 43 ns already overflows 32.

`ifndef DISPLAY_MACROS_SVH
`define DISPLAY_MACROS_SVH

`define DISPLAY_MAX(a, b) (64'(a) > 64'(b) ? 64'(a) : 64'(b))

// Bits of a counter that reaches `most`.
`define DISPLAY_BITS(most) $clog2(`DISPLAY_MAX(most, 1) + 64'd1)

// The fewest cycles that last `ns` plus `extra_ns`. Never zero, so two edges never coincide.
`define DISPLAY_CYCLES(hz, ns, extra_ns) \
  `DISPLAY_MAX((64'(hz) * (64'(ns) + 64'(extra_ns)) + 64'd999_999_999) / 64'd1_000_000_000, 1)

// The shortest phase of the shift clock. Data changes as the clock rises, so the high phase is also
// the setup time and the low phase the hold time.
`define DISPLAY_SHIFT_PHASE(hz, width_ns, data_ns, margin_ns) \
  `DISPLAY_CYCLES(hz, `DISPLAY_MAX(width_ns, data_ns), margin_ns)

// Cycles for one bit: both phases, or the rate limit if that is slower.
`define DISPLAY_SHIFT_PERIOD(hz, max_hz, width_ns, setup_ns, hold_ns, margin_ns) \
  `DISPLAY_MAX((64'(hz) + 64'(max_hz) - 64'd1) / `DISPLAY_MAX(max_hz, 1), \
               `DISPLAY_SHIFT_PHASE(hz, width_ns, setup_ns, margin_ns) + \
               `DISPLAY_SHIFT_PHASE(hz, width_ns, hold_ns, margin_ns))

// The longest that shift_feeder is busy. Its first bit waits three cycles for the font, or for
// the end of a bit that was under way at a reset.
`define DISPLAY_LOAD_CYCLES(chars, period) \
  (`DISPLAY_MAX(period, 3) + 64'd7 * 64'(chars) * 64'(period))

// Stops elaboration by asking for a module that does not exist, named after the complaint.
// An $error can be waived in Verilator and does not parse in Icarus 11.
`define DISPLAY_REQUIRE(condition, complaint) \
  if (!(condition)) begin : gen_``complaint \
    complaint i_bad_parameter (); \
  end

// A named invariant, checked at every clock edge outside reset.
`ifdef SYNTHESIS
`define DISPLAY_ASSERT(name, condition)
`elsif __ICARUS__
`define DISPLAY_ASSERT(name, condition)
`else
`define DISPLAY_ASSERT(name, condition) \
  name : assert property (@(posedge clk_i) disable iff (rst_i) (condition));
`endif

`endif
