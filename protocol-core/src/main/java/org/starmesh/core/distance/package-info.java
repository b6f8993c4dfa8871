/** Source tracing: the routing and distance tables that DST and BEST share. */
@NullMarked
package org.starmesh.core.distance;

import org.jspecify.annotations.NullMarked;
