"""Collections, documents, pages, their images, and who may do what with them."""
