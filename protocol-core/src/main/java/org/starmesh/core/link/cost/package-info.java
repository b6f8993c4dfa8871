/**
 * What a link is worth to routing: its cost, and whether it is worth keeping up at all. docs/protocols/cost.md has the
 * formula.
 *
 * <p>The cost is the expected time to get a packet across. It is the sum of the <b>airtime</b>, which follows from the
 * speed and the retries, a charge for the data that is lost after all retries, and a charge for a long round trip. A
 * <b>hop</b>, as a unit, is the cost of a perfect link of unknown speed.
 *
 * <p>A cost is held still until its inputs have moved far enough, since each change may cost a routing update. A link
 * that flaps costs more for a while, but is never suppressed.
 */
@NullMarked
package org.starmesh.core.link.cost;

import org.jspecify.annotations.NullMarked;
