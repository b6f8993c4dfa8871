/** The daemon and its commands. docs/developing/architecture.md gives the order of its packages. */
@NullMarked
package org.starmesh.daemon;

import org.jspecify.annotations.NullMarked;
