// The controller's blocks at 100 MHz, showing "Fail" and 1234, with one deliberate fault chosen by fault_i.
// Sound, the shift clock is high for 17 cycles and low for 17; an enable is low for 12 and holds for 5.

`include "display_macros.svh"

module faulty_controller (
  input  logic       clk_i,
  input  logic       rst_i,
  input  logic [3:0] fault_i,
  output logic       sclk,
  output logic       sdata,
  output logic [4:0] col,
  output logic       vb,
  output logic [3:0] bus,
  output logic [3:0] enable
);
  localparam int ClkHz = 100_000_000;
  localparam int LoadCycles = 32'(`DISPLAY_LOAD_CYCLES(4, 34));
  localparam logic [31:0] Text = "Fail";

  typedef enum logic [3:0] {
    None, LateData, LateClock, ShortHigh, ShortLow, FastClock, LateBus, LateEnable, ShortEnable,
    SlowRefresh, Overlap, LateColumnOff, StuckColumn
  } fault_e;

  fault_e fault;
  assign fault = fault_e'(fault_i);

  // Each pair is a sound block and one with a wrong parameter.
  logic [1:0]      loads, vbs, clocks, bits;
  logic [1:0][2:0] columns;
  logic [1:0][4:0] cols;
  logic            timer, feeder;
  assign timer  = fault == SlowRefresh;
  assign feeder = fault == FastClock;

  for (genvar i = 0; i < 2; i++) begin : gen_pair
    logic [6:0] index;
    logic [7:0] code_q;
    always_ff @(posedge clk_i) code_q <= Text[8*(3-index)+:8];

    refresh_timer #(.ClkHz(ClkHz), .RefreshHz(i == 0 ? 200 : 80), .LoadCycles(LoadCycles)) i_timer (
      .clk_i, .rst_i, .brightness_i(8'd255), .blank_i(1'b0), .frame_o(), .load_o(loads[i]),
      .column_o(columns[i]), .pwm_o(), .col_o(cols[i]), .vb_o(vbs[i])
    );
    shift_feeder #(.ClkHz(ClkHz), .Chars(4), .MaxHz(i == 0 ? 3_000_000 : 4_000_000)) i_feeder (
      .clk_i, .rst_i, .start_i(loads[timer]), .column_i(columns[timer]), .busy_o(), .index_o(index),
      .code_i(code_q), .shift_clk_o(clocks[i]), .shift_data_o(bits[i])
    );
  end

  logic [3:0] sound_bus, sound_enable;
  bcd_latcher #(.ClkHz(ClkHz)) i_latcher (
    .clk_i, .rst_i, .codes_i(16'h1234), .points_i('0), .busy_o(), .data_o(sound_bus), .dp_no(),
    .enable_no(sound_enable)
  );

  // Element n of each is the sound pin, n cycles late.
  logic [15:1]      clock_q, data_q;
  logic [15:1][3:0] bus_q, strobe_q;
  logic [4:0]       last_col_q;
  int               dark_cycles_q, lit_cycles_q;

  always_ff @(posedge clk_i) begin
    clock_q       <= {clock_q[14:1], clocks[0]};
    data_q        <= {data_q[14:1], bits[0]};
    bus_q         <= {bus_q[14:1], sound_bus};
    strobe_q      <= {strobe_q[14:1], rst_i ? 4'h0 : ~sound_enable};
    dark_cycles_q <= cols[0] == '0 ? dark_cycles_q + 1 : 0;
    lit_cycles_q  <= cols[0] == '0 ? 0 : lit_cycles_q + 1;
    if (cols[0] != '0 && lit_cycles_q > 10) last_col_q <= cols[0];
  end

  always_comb begin
    {sclk, sdata, col, vb, bus, enable} = {clocks[feeder], bits[feeder], cols[timer], vbs[timer], sound_bus, sound_enable};
    case (fault)
      LateData:      sdata = data_q[12];
      LateClock:     sclk = clock_q[15];
      ShortHigh:     sclk = clocks[0] & clock_q[10];
      ShortLow:      sclk = clocks[0] | clock_q[10];
      LateBus:       bus = bus_q[8];
      LateEnable:    enable = ~strobe_q[2];
      ShortEnable:   enable = sound_enable | ~strobe_q[9];
      Overlap:       if (cols[0] != '0 && lit_cycles_q < 3) col = cols[0] | last_col_q;
      LateColumnOff: if (cols[0] == '0 && dark_cycles_q < 125) col = last_col_q;
      StuckColumn:   if (last_col_q == 5'b00100 || stuck_q) col = 5'b00100;
      default:       ;
    endcase
  end

  logic stuck_q;
  always_ff @(posedge clk_i) stuck_q <= stuck_q || last_col_q == 5'b00100;
endmodule
