# The table of arXiv:2503.22061. g1 to g11 stand for
# a†², b†², a†b†, a†b, ab†, a†a, b†b, a², b², ab and 1. Pairs left out commute.
name: Two coupled oscillators
generators: 11
commutators:
  [g1, g5]: -2 g3
  [g1, g6]: -2 g1
  [g1, g8]: -4 g6 - 2 g11
  [g1, g10]: -2 g4
  [g2, g4]: -2 g3
  [g2, g7]: -2 g2
  [g2, g9]: -4 g7 - 2 g11
  [g2, g10]: -2 g5
  [g3, g4]: -g1
  [g3, g5]: -g2
  [g3, g6]: -g3
  [g3, g7]: -g3
  [g3, g8]: -2 g5
  [g3, g9]: -2 g4
  [g3, g10]: -g6 - g7 - g11
  [g4, g5]: g6 - g7
  [g4, g6]: -g4
  [g4, g7]: g4
  [g4, g8]: -2 g10
  [g4, g10]: -g9
  [g5, g6]: g5
  [g5, g7]: -g5
  [g5, g9]: -2 g10
  [g5, g10]: -g8
  [g6, g8]: -2 g8
  [g6, g10]: -g10
  [g7, g9]: -2 g9
  [g7, g10]: -g10
