/** Sockets and devices that carry packets. */
@NullMarked
package org.starmesh.kernel.socket;

import org.jspecify.annotations.NullMarked;
