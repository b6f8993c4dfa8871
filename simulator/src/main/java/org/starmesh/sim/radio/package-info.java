/**
 * The two radio models, which decide when a frame arrives and whether it does.
 *
 * <p>Both extend {@link org.starmesh.sim.radio.QueuedMedium}. A radio holds one frame at a time, and queues the
 * others, control before data. The frame that it holds <b>contends</b> for the channel with a random backoff, and is
 * then sent: that is one <b>try</b>. A broadcast has one try. A unicast contends again until it is acknowledged or has
 * used up its retries. Every frame that has begun must end in {@code done}, or its radio stays busy for ever.
 *
 * <p>{@code SimpleMedium} has one speed for each link and no collisions: a try gets through with the link's delivery
 * as its chance. {@code WifiMedium} is 802.11g in ad hoc mode. Its {@code Spectrum} adds up the signals at each
 * receiver, which decodes a frame only if the ratio of signal to interference and noise (<b>SINR</b>) stays above what
 * the frame's rate needs. {@code RateControl} picks that rate for each link.
 */
@NullMarked
package org.starmesh.sim.radio;

import org.jspecify.annotations.NullMarked;
