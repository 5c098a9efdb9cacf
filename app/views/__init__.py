"""What each part of the page shows, as markup and charts. Nothing here touches the document."""
