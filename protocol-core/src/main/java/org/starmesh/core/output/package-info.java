/**
 * Where the parts of a router put what they want done, until the next poll hands it to the host.
 *
 * <p>Every action passes through the {@link org.starmesh.core.output.Outbox}, which packs and signs datagrams and keeps
 * the counters.
 *
 * <p>Each interface has a {@link org.starmesh.core.output.Budget} for control traffic. The outbox charges the budget
 * but holds nothing back: a sender that can wait asks the budget first. So no stale message sits in a queue, and what
 * is sent is true when it goes.
 */
@NullMarked
package org.starmesh.core.output;

import org.jspecify.annotations.NullMarked;
