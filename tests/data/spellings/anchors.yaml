name: flip
source code: |
  input: '0110'
  blank: ' '
  start state: a
  synonyms:
    stop: {L: done}
  table:
    a: &row
      [0, 1]: {write: 1, R: b}
      ' ': stop
    b: *row
    done:
positions:
  a: {x: 1, y: 2}
  b: {x: 30, y: 2}
  done: {x: 60.5, y: 2}
