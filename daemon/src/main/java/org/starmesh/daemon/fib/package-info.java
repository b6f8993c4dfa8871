/** Keeps the kernel's routes and neighbor entries as the router wants them. */
@NullMarked
package org.starmesh.daemon.fib;

import org.jspecify.annotations.NullMarked;
