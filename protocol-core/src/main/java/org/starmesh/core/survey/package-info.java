/**
 * Surveys and traces, in every mode. Nothing here sends a byte until somebody asks.
 *
 * <p>Both are a {@code Wave}: a question spreads from router to router, each takes one of those that asked it as its
 * parent, and the answers flow back along that tree, compressed and acknowledged on each link. A survey's question goes
 * to every neighbor, and a trace's only to the next hop. A released router relays nothing, so the routers behind it are
 * asked through the {@code RoutedChannel}. {@code Inquiries} is the way in.
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>A parent has a lower rank than its child, so the answers never circle.
 *   <li>A message goes only if the budget can pay for it and its reply, so routing hardly ever waits for a wave.
 *   <li>A wave starts no probes, which could give up a link whose loss has just risen. Looking changes no good route.
 * </ul>
 */
@NullMarked
package org.starmesh.core.survey;

import org.jspecify.annotations.NullMarked;
