@NFA-bits
%Initial q0
%Final !q0 & !q2
q0 (a1 & !a2 | \false) q1
q1 \true q2
q2 !(a1 | a3) q0
