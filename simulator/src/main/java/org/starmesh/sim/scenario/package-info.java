/**
 * What is simulated: nodes, movement, radios, traffic and failures. Nothing here knows of routing.
 *
 * <p>A {@link org.starmesh.sim.scenario.Scenario} is an immutable description, which leaves much to chance. A {@link
 * org.starmesh.sim.scenario.Timeline} is what one seed makes of it: the flows, and the links at each time. Nodes are
 * numbered from 0, and times count from the end of the warm-up.
 *
 * <p>A link's <b>delivery</b> is the share of single tries that cross it in one direction, before any retry. An
 * <b>outage</b> takes a node's power or silences a link, for a time or for good.
 */
@NullMarked
package org.starmesh.sim.scenario;

import org.jspecify.annotations.NullMarked;
