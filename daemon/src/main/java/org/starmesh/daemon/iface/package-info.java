/** The mesh interfaces and their control sockets. */
@NullMarked
package org.starmesh.daemon.iface;

import org.jspecify.annotations.NullMarked;
