/**
 * The checks of {@code doctor} that question the kernel. They run only when asked, on a worker and with sockets of their
 * own, so they cost an idle node nothing and never delay routing. All that the routing loop gives them is a {@link
 * NodeView}.
 *
 * <p>A <i>problem</i> is reported only for what certainly keeps traffic from flowing as the mesh routes it. What an
 * operator may well have meant is a <i>note</i>.
 */
@NullMarked
package org.starmesh.daemon.diagnosis;

import org.jspecify.annotations.NullMarked;
