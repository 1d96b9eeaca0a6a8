# Two starts, and a letter that stands for ε.
@NFA-explicit
%Alphabet-enum 97 b e
%Epsilon e
%Initial q0 \
  "q 1"
%Final q0 | q2
q0 97 "q 1"
"q 1" e q2
q2 b q0
