* Which of 4 depots to open, and which one serves each of 10 customers. The numbers are random.
NAME depots
ROWS
 N cost
 E serve0
 E serve1
 E serve2
 E serve3
 E serve4
 E serve5
 E serve6
 E serve7
 E serve8
 E serve9
 L room0
 L room1
 L room2
 L room3
COLUMNS
 first 'MARKER' 'INTORG'
 open0 cost 26.1 room0 -24
 x0_0 cost 6.25 serve0 1
 x0_0 room0 11
 x0_1 cost 3.86 serve1 1
 x0_1 room0 6
 x0_2 cost 9.13 serve2 1
 x0_2 room0 9
 x0_3 cost 4.79 serve3 1
 x0_3 room0 9
 x0_4 cost 3.2 serve4 1
 x0_4 room0 12
 x0_5 cost 9.23 serve5 1
 x0_5 room0 7
 x0_6 cost 18.52 serve6 1
 x0_6 room0 9
 x0_7 cost 16.41 serve7 1
 x0_7 room0 10
 x0_8 cost 15.77 serve8 1
 x0_8 room0 5
 x0_9 cost 5.99 serve9 1
 x0_9 room0 6
 open1 cost 21.62 room1 -31
 x1_0 cost 11.66 serve0 1
 x1_0 room1 11
 x1_1 cost 6.98 serve1 1
 x1_1 room1 6
 x1_2 cost 5.11 serve2 1
 x1_2 room1 9
 x1_3 cost 3.91 serve3 1
 x1_3 room1 9
 x1_4 cost 5.86 serve4 1
 x1_4 room1 12
 x1_5 cost 18.69 serve5 1
 x1_5 room1 7
 x1_6 cost 16.92 serve6 1
 x1_6 room1 9
 x1_7 cost 16.52 serve7 1
 x1_7 room1 10
 x1_8 cost 16.41 serve8 1
 x1_8 room1 5
 x1_9 cost 5.48 serve9 1
 x1_9 room1 6
 open2 cost 32.53 room2 -28
 x2_0 cost 7.58 serve0 1
 x2_0 room2 11
 x2_1 cost 13.29 serve1 1
 x2_1 room2 6
 x2_2 cost 15.17 serve2 1
 x2_2 room2 9
 x2_3 cost 17.38 serve3 1
 x2_3 room2 9
 x2_4 cost 17.84 serve4 1
 x2_4 room2 12
 x2_5 cost 3.56 serve5 1
 x2_5 room2 7
 x2_6 cost 12.91 serve6 1
 x2_6 room2 9
 x2_7 cost 14.09 serve7 1
 x2_7 room2 10
 x2_8 cost 11.11 serve8 1
 x2_8 room2 5
 x2_9 cost 5.2 serve9 1
 x2_9 room2 6
 open3 cost 30.38 room3 -34
 x3_0 cost 10.52 serve0 1
 x3_0 room3 11
 x3_1 cost 3.61 serve1 1
 x3_1 room3 6
 x3_2 cost 18.82 serve2 1
 x3_2 room3 9
 x3_3 cost 17.58 serve3 1
 x3_3 room3 9
 x3_4 cost 11.86 serve4 1
 x3_4 room3 12
 x3_5 cost 7.4 serve5 1
 x3_5 room3 7
 x3_6 cost 18.36 serve6 1
 x3_6 room3 9
 x3_7 cost 12.3 serve7 1
 x3_7 room3 10
 x3_8 cost 17.88 serve8 1
 x3_8 room3 5
 x3_9 cost 17.26 serve9 1
 x3_9 room3 6
 last 'MARKER' 'INTEND'
RHS
 rhs serve0 1
 rhs serve1 1
 rhs serve2 1
 rhs serve3 1
 rhs serve4 1
 rhs serve5 1
 rhs serve6 1
 rhs serve7 1
 rhs serve8 1
 rhs serve9 1
BOUNDS
 BV limit open0
 BV limit open1
 BV limit open2
 BV limit open3
 BV limit x0_0
 BV limit x0_1
 BV limit x0_2
 BV limit x0_3
 BV limit x0_4
 BV limit x0_5
 BV limit x0_6
 BV limit x0_7
 BV limit x0_8
 BV limit x0_9
 BV limit x1_0
 BV limit x1_1
 BV limit x1_2
 BV limit x1_3
 BV limit x1_4
 BV limit x1_5
 BV limit x1_6
 BV limit x1_7
 BV limit x1_8
 BV limit x1_9
 BV limit x2_0
 BV limit x2_1
 BV limit x2_2
 BV limit x2_3
 BV limit x2_4
 BV limit x2_5
 BV limit x2_6
 BV limit x2_7
 BV limit x2_8
 BV limit x2_9
 BV limit x3_0
 BV limit x3_1
 BV limit x3_2
 BV limit x3_3
 BV limit x3_4
 BV limit x3_5
 BV limit x3_6
 BV limit x3_7
 BV limit x3_8
 BV limit x3_9
ENDATA
