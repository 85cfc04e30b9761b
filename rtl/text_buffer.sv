// Text that changes only between frames. Writes go to a draft, which keeps its contents. A commit
// copies the draft to a spare page, and each frame shows the newest complete page.

`include "display_macros.svh"

module text_buffer #(
  parameter int Chars = 16  // 1 to 128
) (
  input  logic       clk_i,          // clock
  input  logic       rst_i,          // synchronous reset: draft and shown text become spaces
  output logic       ready_o,        // low for Chars + 1 cycles after a reset or a commit
  input  logic [6:0] draft_index_i,  // 0 is leftmost; below Chars
  input  logic       write_i,        // writes the draft, if ready_o
  input  logic [7:0] draft_code_i,   // what to write
  output logic [7:0] draft_code_o,   // the draft at draft_index_i, a cycle after ready_o
  input  logic       commit_i,       // takes a copy of the draft, if ready_o
  output logic       pending_o,      // a commit is not shown yet
  input  logic       frame_i,        // the shown text may change now
  input  logic [6:0] shown_index_i,  // 0 is leftmost; below Chars
  output logic [7:0] shown_code_o    // the shown text at shown_index_i, a cycle later
);

  localparam logic [7:0] Space = 8'h20;

  `DISPLAY_REQUIRE(Chars >= 1 && Chars <= 128, text_buffer_Chars_must_be_1_to_128)

  logic [7:0] draft_q[128];
  logic [7:0] pages_q[4*128];
  logic [1:0] shown_page_q, newest_page_q, spare_page_q;
  logic [7:0] page_code_q;
  logic [6:0] sweep_q, store_index_q, draft_index;
  logic       sweeping_q, storing_q, clearing_q, cleared_q;

  assign ready_o      = !sweeping_q && !storing_q;
  assign pending_o    = (!ready_o && !clearing_q) || shown_page_q != newest_page_q;
  assign draft_index  = sweeping_q ? sweep_q : draft_index_i;
  assign shown_code_o = cleared_q ? page_code_q : Space;

  // RAM has no reset, so the sweep that copies a commit also clears the draft and page 0.
  always_ff @(posedge clk_i) begin
    if (clearing_q ? sweeping_q : write_i && ready_o) begin
      draft_q[draft_index] <= clearing_q ? Space : draft_code_i;
    end else begin
      draft_code_o <= draft_q[draft_index];
    end
    if (storing_q) pages_q[{spare_page_q, store_index_q}] <= clearing_q ? Space : draft_code_o;
    page_code_q   <= pages_q[{shown_page_q, shown_index_i}];
    store_index_q <= sweep_q;
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      shown_page_q  <= '0;
      newest_page_q <= '0;
      spare_page_q  <= '0;
      sweep_q       <= 7'(Chars - 1);
      sweeping_q    <= 1'b1;
      storing_q     <= 1'b0;
      clearing_q    <= 1'b1;
      cleared_q     <= 1'b0;
    end else begin
      storing_q <= sweeping_q;
      cleared_q <= !clearing_q;
      if (frame_i) shown_page_q <= newest_page_q;
      if (sweeping_q) begin
        sweep_q    <= sweep_q - 1'b1;
        sweeping_q <= sweep_q != '0;
      end else if (storing_q) begin
        newest_page_q <= spare_page_q;
        clearing_q    <= 1'b0;
      end else if (commit_i) begin
        // One bit differs from the shown page and the other from the newest, so a frame may begin
        // at any point of the copy and still find a complete page.
        spare_page_q <= {~shown_page_q[1], ~newest_page_q[0]};
        sweep_q      <= 7'(Chars - 1);
        sweeping_q   <= 1'b1;
      end
    end
  end

  `DISPLAY_ASSERT(shown_page_is_left_alone, ready_o || clearing_q || spare_page_q != shown_page_q)

endmodule
