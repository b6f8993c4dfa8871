/**
 * Notices when a link that is up has failed. The effort follows the traffic: an idle link is watched only by its
 * hellos, and a busy one by its data.
 *
 * <p>No single piece of evidence takes a link down. A late hello or keepalive, a stream that stops or an alarm from the
 * MAC only raises a <b>suspicion</b>; {@link org.starmesh.core.SuspicionReason} lists them all. A suspicion starts a
 * <b>run</b> of probes:
 *
 * <pre>
 * from     to       when
 * trusted  probing  a suspicion is raised, or a routine probe is due
 * probing  trusted  a probe is answered; after a late hello, also when anything is heard
 * probing  down     so many probes are unanswered that the link's usual loss cannot explain it
 * </pre>
 *
 * <p>The neighbor's kernel answers probes, so a daemon that pauses or restarts loses no link. Two cases skip the
 * probes' verdict: a silent daemon in a mode where daemons forward, and a poor idle link that falls silent among moving
 * nodes.
 *
 * <p>A <b>routine probe</b> checks a link that nothing has made suspect, as at its first use, and grows into a run if
 * it is not answered. A <b>test</b> is a quick series of routine probes that measures unicast loss. A <b>sample</b> is
 * a single probe that only measures the round trip under a transfer, and never grows into a run.
 */
@NullMarked
package org.starmesh.core.link.liveness;

import org.jspecify.annotations.NullMarked;
