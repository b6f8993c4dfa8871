/**
 * Link sensing, for every mode: it finds neighbors, measures the links to them and notices when they fail. The engine
 * and the modes reach it through {@link org.starmesh.core.link.Neighborhood}, and get one
 * {@link org.starmesh.core.link.Adjacency} for each neighbor. docs/protocols/links.md has the figures.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>A <b>hello</b> opens every broadcast. It has a sequence number and promises when the next will come. Unlike
 *       OLSR's, it lists no neighbors.
 *   <li>A <b>greeting</b> is addressed to one neighbor, by unicast or piggybacked on a hello. It reports how well we
 *       hear that neighbor, and may carry a question that the neighbor's daemon must answer.
 *   <li>A <b>probe</b> is a unicast request that the neighbor's kernel answers, such as ARP.
 *   <li>A <b>keepalive</b> is any frame that shows a sender of data that the receiver is alive. If there is no other, a
 *       hello is brought forward.
 *   <li><b>Delivery</b> is the share of hellos that arrive in one direction.
 * </ul>
 *
 * <h2>The states of a link</h2>
 *
 * <pre>
 * from     to       when
 * DOWN     STANDBY  the peer is heard, or answers a probe late
 * STANDBY  ONE_WAY  a route could use the link, or the peer needs it; we start to ask
 * ONE_WAY  UP       the peer answers our question
 * ONE_WAY  STANDBY  the link is poor, there is a much better path, and the peer does not need it
 * UP       STANDBY  the same
 * UP       DOWN     probes or questions go unanswered, or the peer has dropped the link
 * STANDBY  DOWN     the peer's hellos stop
 * ONE_WAY  DOWN     the same
 * any      DOWN     a goodbye, the loss of the interface, or another router at the peer's address
 * </pre>
 *
 * <p>A new link starts down, and a good one passes through standby within the handling of its first datagram. Being
 * suspected is not a state: the link stays up while probes decide. A link that is down is forgotten after ten minutes
 * of silence.
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>Only a link that is up is offered to the mode, so every link that a route uses has been shown to work both
 *       ways.
 *   <li>A router that drops a link which the neighbor may hold to be up says so in its next hellos, or in a goodbye.
 *   <li>A neighbor's restart does not take its link down, since its kernel keeps forwarding.
 *   <li>Whatever may have changed a link is followed by {@code AdjacencyTable.update}.
 * </ul>
 *
 * <h2>The parts</h2>
 *
 * <p>This package holds the state machine, the tables of interfaces, links and adjacencies, and the sending of
 * broadcasts. Each of its subpackages uses only those listed before it: {@code message}, {@code quality},
 * {@code timing}, {@code iface}, {@code handshake}, {@code liveness} and {@code cost}.
 */
@NullMarked
package org.starmesh.core.link;

import org.jspecify.annotations.NullMarked;
