// Stands in for the design around display_controller, whose ports outnumber an HX1K's pins.
// The bus starts and ends at flip-flops, so its paths count towards Fmax.

module hx1k_top (
  input  logic        clk_i,      // clock
  input  logic [43:0] request_i,  // reset and the bus's inputs
  input  logic [1:0]  lane_i,     // which byte of the read data to show
  output logic [7:0]  byte_o,     // that byte
  output logic        ack_o,      // the bus's acknowledge
  output logic [32:0] pins_o      // the display pins
);

  logic [31:0] wb_dat_i, wb_dat_o, read_q;
  logic [7:0]  wb_adr_i;
  logic        rst_i, wb_cyc_i, wb_stb_i, wb_we_i;

  always_ff @(posedge clk_i) begin
    {rst_i, wb_cyc_i, wb_stb_i, wb_we_i, wb_adr_i, wb_dat_i} <= request_i;
    read_q                                                   <= wb_dat_o;
  end

  assign byte_o = read_q[8*lane_i+:8];

  display_controller i_controller (
    .clk_i, .rst_i, .wb_cyc_i, .wb_stb_i, .wb_we_i, .wb_adr_i, .wb_dat_i, .wb_dat_o,
    .wb_ack_o(ack_o),
    .shift_clk_o(pins_o[0]), .shift_data_o(pins_o[1]), .col_o(pins_o[6:2]), .vb_o(pins_o[7]),
    .digit_data_o(pins_o[11:8]), .digit_dp_no(pins_o[12]), .digit_enable_no(pins_o[16:13]),
    .digit_blank_o(pins_o[20:17]),
    .digit_dp_left_no(pins_o[24:21]), .digit_dp_right_no(pins_o[28:25]),
    .over_plus_o(pins_o[29]), .over_minus_o(pins_o[30]),
    .over_one_o(pins_o[31]), .over_dp_o(pins_o[32])
  );

endmodule
