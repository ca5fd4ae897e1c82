# The paper's Table A2: what to do when some invariants are known. A CHNN cannot use the momenta, and its cell says so.
name: table-a2
draft: false
grid:
  - { dataset: 2pend, base: [node, hnn], variant: [base, cfinde], known: constraints }
  - { dataset: 2pend, base: chnn, known: constraints, iterations: 10000 }
  - { dataset: 2body, base: [node, hnn], variant: [base, cfinde], known: momentum }
  - { dataset: 2body, base: chnn, known: momentum }
