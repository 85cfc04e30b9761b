# Sums up an lcov file, names each line that never ran, and fails if there is one.
BEGIN { FS = "[:,]" }
$1 == "SF" { file = $0; sub(".*/", "", file) }
$1 == "DA" { lines++; if ($3 > 0) hit++; else print "missed: " file ":" $2 }
$1 == "BRDA" { points++; taken += $5 > 0 }
END {
  printf "lines %d of %d; toggles and branches %d of %d\n", hit, lines, taken, points
  exit lines == 0 || hit < lines
}
