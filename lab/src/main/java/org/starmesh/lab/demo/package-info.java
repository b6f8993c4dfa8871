/** {@code starmesh demo}: a narrated run of seven real daemons, in which a link is cut and the route is repaired. */
@NullMarked
package org.starmesh.lab.demo;

import org.jspecify.annotations.NullMarked;
