# The paper's Table A4: dFINDE against the modified neural projection method, with how many seeds of each succeed.
name: table-a4
draft: false
dataset: 2pend
variant: [dfinde, npm]
k: 1..6
