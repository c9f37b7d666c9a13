# CalculiX's .dat file as a table. The step's time runs from 0 to 1 while the tip moves 8 mm.
BEGIN { print "displacement,force"; print "0,0" }
/total force/ { time = $NF; next }
NF == 3 { print 8 * time "," $2 }
