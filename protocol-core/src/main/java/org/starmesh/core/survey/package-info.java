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
 *   <li>A parent has a lower rank than its child, or else the child passes no answer on twice. So none circles.
 *   <li>Only acknowledgments and replies may overdraw an interface's budget, so routing hardly ever waits for a wave.
 *   <li>No link is probed or given up because of a wave. Looking at the mesh does not change its routes.
 * </ul>
 */
@NullMarked
package org.starmesh.core.survey;

import org.jspecify.annotations.NullMarked;
