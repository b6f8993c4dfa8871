/** Reads and changes interfaces, addresses, routes and neighbor entries, through rtnetlink. */
@NullMarked
package org.starmesh.kernel.route;

import org.jspecify.annotations.NullMarked;
