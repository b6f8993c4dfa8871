@NullMarked
package org.starmesh.core.link.message;

import org.jspecify.annotations.NullMarked;
