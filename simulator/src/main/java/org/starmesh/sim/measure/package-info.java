/**
 * Sends the data of a run, and computes its statistics.
 *
 * <p>Routing is judged against the scenario's {@code ConnectivityGraph}, which is the truth. A packet is
 * <b>reachable</b> if the graph had a path for it when it was sent, and <b>stretch</b> is the hops that packets took
 * over the fewest that the graph allowed. <b>Overhead</b> is all traffic but the data, counted as whole Ethernet
 * frames.
 */
@NullMarked
package org.starmesh.sim.measure;

import org.jspecify.annotations.NullMarked;
