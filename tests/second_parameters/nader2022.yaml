distribution: {alpha: 40.0, beta: 0.7, b: 900.0, gamma: 6.0, time: 150.0}
series: {gamma: 1.0, n: 30, time: 0.4}
parallel: {beta: 5.0, gamma: 0.05, m: 1}
series-parallel: {gamma: 3.0, m: 8, n: 2}
parallel-series: {b: 1.5, n: 1, m: 7, time: 0.5}
k-out-of-n: {k: 20, n: 40, time: 0.8}
consecutive:
  alpha: [1.0, 2.0, 0.5, 1.0, 3.0, 0.2, 1.0]
  beta: [1.0, 2.0, 3.0, 1.0, 0.5, 1.0, 2.0]
  b: [9.0, 2.0, 4.0, 3.0, 8.0, 5.0, 6.0]
  gamma: [1.0, 4.0, 0.3, 1.0, 2.0, 0.5, 1.0]
  k: 3
hot-standby: {gamma: 2.5, m: 7, n: 0}
cold-standby: {gamma: 2.0, m: 1, n: 1, time: 7.0}
stress-strength: {alpha: 3.0, beta: 0.6, b: 50.0, gamma: 5.0}
