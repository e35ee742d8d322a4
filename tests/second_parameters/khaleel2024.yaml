model: {rho: 0.8, lambdas: [2.0, 7.0], thetas: [1.0, 0.3], K: 0.9, M: 1.2}
estimators: {rho: 5.0, lambdas: [2.0, 7.0], n: 6, replications: 2000}
simulation: {experiments: [4], own_experiments: [{rho: 3.0, K: 1.2}], sizes: [5, 50], replications: 2000}
