/**
 * {@code starmesh benchmark}: measures routing daemons side by side.
 *
 * <p>Each scenario is a record that implements {@link org.starmesh.lab.benchmark.Benchmark}. Its {@code of} method
 * checks the options and draws everything random from the seed, before any namespace exists. Its {@code measure} method
 * then builds a fresh mesh for each daemon, so all daemons meet the same layout, movement and flows. Most scenarios
 * start the daemons, let them <em>settle</em> for a while, and only then measure.
 *
 * <p>To add a scenario, write such a record and list it in {@link org.starmesh.lab.benchmark.BenchmarkCommand}.
 */
@NullMarked
package org.starmesh.lab.benchmark;

import org.jspecify.annotations.NullMarked;
