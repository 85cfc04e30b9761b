# One line of figures from a Yosys log and a nextpnr log. Fails unless `goal` MHz was reached.
# nextpnr reports a frequency after placing and again after routing; the last one counts.

$1 == "SB_LUT4"       { luts = $2 }
$2 == "ICESTORM_LC:"  { cells = $3 $4 }
$2 == "ICESTORM_RAM:" { rams = $3 $4 }
/Max frequency for clock/ { sub(/.*': */, ""); mhz = $1 }

END {
  printf "%-8s %s LUTs, %s logic cells, %s RAMs, Fmax %s MHz\n", build, luts, cells, rams, mhz
  exit !(mhz + 0 >= goal)
}
