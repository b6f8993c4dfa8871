/** A network in virtual time that drives the same routers as the daemon. One seed gives one history. */
@NullMarked
package org.starmesh.sim;

import org.jspecify.annotations.NullMarked;
