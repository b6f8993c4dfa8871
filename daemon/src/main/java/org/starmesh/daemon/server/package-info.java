/** Serves the control socket, on other threads than the routing loop's. */
@NullMarked
package org.starmesh.daemon.server;

import org.jspecify.annotations.NullMarked;
