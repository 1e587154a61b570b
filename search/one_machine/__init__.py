"""One machine with releases, due dates, deadlines and precedences: 1|r_j,prec|L_max."""
