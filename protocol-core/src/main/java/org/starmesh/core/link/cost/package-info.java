@NullMarked
package org.starmesh.core.link.cost;

import org.jspecify.annotations.NullMarked;
