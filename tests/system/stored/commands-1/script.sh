echo "$1" >> "$CALLS"
printf 'x,y\n0,0\n1,1\n' > curve.csv
