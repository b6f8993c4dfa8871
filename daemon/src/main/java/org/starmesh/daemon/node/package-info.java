/** Joins the router to the kernel. */
@NullMarked
package org.starmesh.daemon.node;

import org.jspecify.annotations.NullMarked;
