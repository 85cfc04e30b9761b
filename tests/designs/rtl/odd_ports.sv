// Ports that a binding gets wrong: wide, signed, packed, ascending, mangled, and named after keywords.
/* verilator lint_off LITENDIAN */

typedef struct packed {
  logic [3:0] tag;
  logic [7:0] payload;
} packet_t;

module odd_ports (
  input  logic        [131:0] wide_i,
  output logic        [131:0] wide_o,
  input  logic        [63:0]  quad_i,
  output logic        [63:0]  quad_o,
  input  logic signed [4:0]   small_i,
  output logic signed [39:0]  tripled_o,
  input  packet_t             packet_i,
  output logic        [3:0]   tag_o,
  input  logic        [0:3]   ascending_i,
  output logic                leftmost_o,
  input  logic                a__b,
  input  logic                switch,
  input  logic                \odd.name ,
  input  logic                loop,
  output logic        [3:0]   match
);
  assign wide_o     = wide_i + 1'b1;
  assign quad_o     = ~quad_i;
  assign tripled_o  = 40'(small_i) * 40'sd3;
  assign tag_o      = packet_i.tag;
  assign leftmost_o = ascending_i[0];
  assign match      = {a__b, switch, \odd.name , loop};
endmodule
