/**
 * Estimates a link's speed and its delay. docs/protocols/cost.md says how they become a cost.
 *
 * <p>Where a radio reports its rate and signal, the speed comes from those. Rate control learns only from traffic, so a
 * rate counts as <b>learned</b> only after enough recent frames.
 *
 * <p>Elsewhere the speed is measured by <b>packet trains</b>. The sender sends several datagrams, the <b>cars</b>, back
 * to back. The link's bottleneck spaces them, and the receiver reports how many bytes arrived in what time. One
 * measurement is a series of trains that grow until they take long enough to be timed, and it ends when a result agrees
 * with the median of the last three. The sender then <b>rests</b>, for longer each time.
 *
 * <p>Every estimate passes through a {@link org.starmesh.core.speed.Hysteresis}, so that noise causes no routing
 * updates.
 */
@NullMarked
package org.starmesh.core.speed;

import org.jspecify.annotations.NullMarked;
