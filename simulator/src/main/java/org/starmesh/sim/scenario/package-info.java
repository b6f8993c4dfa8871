/** What is simulated: nodes, movement, radios, traffic and failures. */
@NullMarked
package org.starmesh.sim.scenario;

import org.jspecify.annotations.NullMarked;
