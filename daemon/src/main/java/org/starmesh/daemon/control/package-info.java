/**
 * The control socket's protocol, its file and its client. The side that answers is in the package {@code server}.
 *
 * <p>A client connects, sends one {@link Request}, and reads one {@link Reply}. A request names either a status report,
 * which only reads, or a {@link ControlCommand}. There is no authentication: {@link ControlSocket} lets only the daemon's
 * user open the socket.
 */
@NullMarked
package org.starmesh.daemon.control;

import org.jspecify.annotations.NullMarked;
