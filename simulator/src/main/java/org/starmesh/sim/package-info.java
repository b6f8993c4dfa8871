/**
 * Runs the daemon's own routers in virtual time. {@link org.starmesh.sim.Simulation} is the way in.
 *
 * <p>A run has three phases. In the <b>warm-up</b> the routers start, at random times within the first second, while
 * nothing moves and no data is sent. The <b>run</b> proper begins at time 0: in steps of 100 ms, or less where an
 * outage begins or ends, the scenario's timeline changes links and switches nodes, and the network then runs to the
 * end of the step. Lastly the network <b>lingers</b>, so that packets under way can arrive. Control traffic is counted
 * during the run only.
 *
 * <p>The same scenario, mode and seed give the same result on any machine. So nothing here reads a real clock, and
 * every random number comes from a generator that is derived from the seed. The timeline takes its numbers first, so
 * every mode meets the same movement and the same flows.
 *
 * <p>The packages are layered. {@code scenario} says what is simulated, and {@code network} runs routers on it. {@code
 * radio} decides the fate of each frame, and {@code measure} sends data and counts. This package joins them, and
 * {@code command} is its command line. Only {@code command} uses more than the JDK and the core.
 */
@NullMarked
package org.starmesh.sim;

import org.jspecify.annotations.NullMarked;
