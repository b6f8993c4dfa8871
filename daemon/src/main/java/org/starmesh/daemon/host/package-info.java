/** What the kernel has: interfaces, addresses and routes, and what follows from them. */
@NullMarked
package org.starmesh.daemon.host;

import org.jspecify.annotations.NullMarked;
