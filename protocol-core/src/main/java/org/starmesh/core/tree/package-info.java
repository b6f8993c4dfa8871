/**
 * Source trees as immutable values, and their encoding. STAR reports them through {@code core.exchange}.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>A link runs from its <b>head</b> to its <b>tail</b>, as in the STAR paper. Only the head issues its
 *       {@code LinkState}, and a higher sequence number supersedes a lower.
 *   <li>A {@code SourceTree} holds the links by which its <b>root</b> reaches every other router. An <b>entry</b> is
 *       the index of one link.
 *   <li>An {@code Announcement} lists a router's prefixes. The <b>implied</b> announcement, its id as a host address,
 *       is never sent.
 *   <li>A {@code TreeReport} is a tree with announcements, corrections and declined prefixes, and a {@code TreeDelta}
 *       turns one report into another.
 * </ul>
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>A tree has exactly one link into each router but the root, no failed link, and no link that is cut off from the
 *       root. A delta that would break this is malformed.
 *   <li>Applying {@code newer.since(older)} to {@code older} gives {@code newer}.
 * </ul>
 */
@NullMarked
package org.starmesh.core.tree;

import org.jspecify.annotations.NullMarked;
