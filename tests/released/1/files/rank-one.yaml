# Four algebras in one table. For su(2): --set epsilon=-1 --set upsilon=1
name: su(2), su(1,1), sl(2) and so(2,1) at once
parameters: [epsilon, upsilon]
generators: [g1, g2, g3]
commutators:
  [g1, g2]: -upsilon g1
  [g1, g3]: -2 epsilon g2
  [g2, g3]: -upsilon g3
