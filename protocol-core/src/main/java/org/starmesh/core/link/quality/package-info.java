/**
 * Estimates how much one link loses. {@link org.starmesh.core.link.quality.LinkQuality} combines four sources:
 *
 * <ul>
 *   <li>gaps in the neighbor's hellos, which give the delivery towards us;
 *   <li>the neighbor's greetings, which report the delivery away from us;
 *   <li>probes, which show unicast that is worse than the broadcasts predict;
 *   <li>the MAC's counters, which replace the guess from broadcasts as far as the driver has proved them right.
 * </ul>
 *
 * <p>The result is an ETX (expected transmission count), a slowdown and a residual loss. Three rules hold throughout:
 *
 * <ul>
 *   <li>An estimate moves only when the change is unlikely to be noise, since each move may cost a routing update.
 *   <li>An outage is not loss, and neither is what a full queue drops. A busy link that grew dearer would shed its
 *       traffic and win it back in turns.
 *   <li>Between fixed nodes the memory is long. While the nodes on an interface are <b>moving</b>, the last few hellos
 *       count instead.
 * </ul>
 */
@NullMarked
package org.starmesh.core.link.quality;

import org.jspecify.annotations.NullMarked;
