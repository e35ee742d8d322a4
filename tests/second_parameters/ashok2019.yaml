series: {lambdas: [0.3], mu: 2.0, alpha: 0.5}
parallel: {lambdas: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8], mu: 100.0, alpha: 7.0}
standby: {lambdas: [0.3, 0.2, 0.1, 4.0, 0.5], mu: 0.02}
mixtures: {n: 7, strengths: [[0.999, 1.0e-7, 1.0]], stresses: [[0.5, 1.0, 2.0], [1.0, 3.0, 3.0]], alpha: 0.8}
