# Rotations J and boosts K. They do not decouple; `symdyn basis lorentz` finds two su(2)s that do.
name: The Lorentz algebra
generators: [Jx, Jy, Jz, Kx, Ky, Kz]
commutators:
  [Jx, Jy]: i Jz
  [Jy, Jz]: i Jx
  [Jz, Jx]: i Jy
  [Jx, Ky]: i Kz
  [Jy, Kz]: i Kx
  [Jz, Kx]: i Ky
  [Kx, Jy]: i Kz
  [Ky, Jz]: i Kx
  [Kz, Jx]: i Ky
  [Kx, Ky]: -i Jz
  [Ky, Kz]: -i Jx
  [Kz, Kx]: -i Jy
